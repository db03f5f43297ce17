results_dir: results
seed: 0
studies: []
