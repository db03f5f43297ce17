title: propagation
paper: ""
methods: ""
tables: []
figures: {}
