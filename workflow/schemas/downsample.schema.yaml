type: object
additionalProperties: false
properties:
  rate_hz:
    default: 1000
    type: number
    minimum: 50
    maximum: 50000
    description: Rate of lfp.nc. Slower recordings keep their own rate.
