title: connectivity
paper: ""
methods: ""
tables: []
figures: {}
