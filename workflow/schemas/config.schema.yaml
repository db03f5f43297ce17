type: object
additionalProperties: false
required: [results_dir, seed, studies]
properties:
  results_dir:
    type: string
    pattern: "^[^{}]+$"
    description: Folder for all results, absolute or relative to the working folder, without braces.
  seed: &seed
    type: integer
    minimum: 0
    description: With a job's own name, this fixes the job's random stream.
  downsample: &section {type: [object, "null"]}
  cleaning: *section
  behaviour: *section
  microstates: *section
  connectivity: *section
  propagation: *section
  simulate: *section
  studies:
    type: array
    minItems: 1
    description: A list, so an overlay replaces the demo's.
    items:
      type: object
      additionalProperties: false
      required: [name, recordings]
      properties:
        name:
          type: string
          pattern: "^\\w([\\w .-]*\\w)?$"
          maxLength: 100
          description: The study's folder name. Use letters, digits and _, with space, dot or - only inside; quote a number.
        recordings:
          type: string
          minLength: 1
          description: The recordings sheet, absolute or relative to the working folder.
        channels:
          type: [string, "null"]
          description: The channels sheet. Without it, all neural channels are the region "all".
        exclusions:
          type: [string, "null"]
          description: The sheet of your own bad spans and channels.
        analyses:
          type: array
          items: {enum: [microstates, connectivity, propagation]}
          description: Any of microstates, connectivity and propagation; [microstates] if left out, [] for quality checks alone.
        simulate:
          enum: [novelty, ecog, null]
          description: Write the sheet's raw files with this simulator (novelty or ecog), under the study's raw/ folder.
        mark_simulated:
          type: boolean
          description: Put the notice of simulated data on the results of files that were simulated elsewhere.
        settings:
          type: [object, "null"]
          additionalProperties: false
          description: The seed or any section, for this study alone.
          properties:
            seed: *seed
            downsample: *section
            cleaning: *section
            behaviour: *section
            microstates: *section
            connectivity: *section
            propagation: *section
            simulate: *section
