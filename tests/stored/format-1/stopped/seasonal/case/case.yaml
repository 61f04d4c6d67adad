format: 1
families: {"long_duration_storage": true, "co2_cap": true}
parameters: {"co2_rate": 0.12, "co2_penalty": 900}
