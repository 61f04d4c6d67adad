format: 1
formulation: "paper"
specs: ["quota.yaml"]
families: {}
parameters: {"fuel_quota": 60, "fuel_levy": 2}
