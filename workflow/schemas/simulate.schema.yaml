type: object
additionalProperties: false
properties:
  raw_rate_hz:
    default: 2000
    enum: [1000, 2000, 5000, 10000, 20000, 25000, 30000]
    steps: [novelty]
    description: Rate of the Open Ephys files that the novelty simulator writes.
