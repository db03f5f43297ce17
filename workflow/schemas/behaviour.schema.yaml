type: object
additionalProperties: false
properties:
  snout:
    type: string
    minLength: 1
    default: snout
    description: The tracked part whose distance from the object decides interaction.
    steps: [align]
  body:
    type: string
    minLength: 1
    default: head_center
    description: The tracked part whose speed decides movement.
    steps: [align]
  object:
    type: string
    minLength: 1
    default: object
    description: The tracked point at the object's centre.
    steps: [align]
  speed_threshold_px_s:
    type: number
    exclusiveMinimum: 0
    default: 30
    description: The animal is moving above this speed, which depends on your camera; choose it from the speed histogram.
    steps: [align]
  min_likelihood:
    type: number
    minimum: 0
    maximum: 1
    default: 0.6
    description: Points with a lower DeepLabCut likelihood count as missing.
    steps: [align]
  max_gap_frames:
    type: integer
    minimum: 0
    maximum: 10000
    default: 6
    description: A point missing for up to this many frames is interpolated, and for longer is unknown.
    steps: [align]
  median_frames:
    type: integer
    minimum: 1
    maximum: 1001
    not: {multipleOf: 2}
    default: 13
    description: Length of the moving median over positions, an odd number; 1 turns it off.
    steps: [align]
  sync_tolerance_frames:
    type: integer
    minimum: 0
    default: 2
    description: The most by which a video's TTL pulses and frames may differ in number, the difference being put at its end.
    steps: [align]
  camera_pause_s:
    type: number
    exclusiveMinimum: 0
    default: 1.0
    description: TTL pulses further apart than this may belong to different videos.
    steps: [align]
