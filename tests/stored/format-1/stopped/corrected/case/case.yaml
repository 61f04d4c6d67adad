format: 1
families: {"operating_reserves": true}
parameters: {"contingency": 200, "regulation_demand_share": 0.05, "spinning_penalty": 3000}
