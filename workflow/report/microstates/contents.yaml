title: microstates
paper: ""
methods: ""
tables: []
figures: {}
