format: 1
families: {"co2_cap": true}
parameters: {"co2_rate": 0.12, "co2_penalty": 900, "integer_investment": true}
