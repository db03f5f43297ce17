type: object
additionalProperties: false
properties:
  automatic:
    default: true
    type: boolean
    description: Find bad channels and spans by rule. Your exclusions, missing samples and saturation are removed either way.
  window_ms:
    default: 500
    type: number
    minimum: 50
    maximum: 60000
    description: Windows in which amplitude is measured. A channel's SD is the median over its windows.
  channel_z:
    default: 5
    type: number
    exclusiveMinimum: 0
    description: A channel is bad if its log SD is this many robust SDs from its region's median, and `channel_ratio` holds too.
  channel_ratio:
    default: 2.5
    type: number
    minimum: 1
    description: A bad channel's SD is also at least this many times above or below its region's median.
  flat_ratio:
    default: 0.01
    type: number
    minimum: 0
    maximum: 1
    description: A channel is flat if its SD is at most this share of its region's median.
  artefact_sd:
    default: 10
    type: number
    exclusiveMinimum: 0
    description: A window is an artefact if a good channel strays this many of its SDs from the window's mean.
  channel_bad_share:
    default: 0.2
    type: number
    exclusiveMinimum: 0
    maximum: 1
    description: A channel that spoils more than this share of the otherwise sound windows is dropped in place of those windows.
  margin_ms:
    default: 100
    type: number
    minimum: 0
    maximum: 60000
    description: Also removed on each side of an artefact or of saturation.
  min_span_ms:
    default: 1000
    type: number
    minimum: 0
    description: Shorter stretches between two breaks are removed, being mostly filter edge.
