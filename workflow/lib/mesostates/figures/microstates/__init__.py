"""The figures of Mishra et al. 2021. They count microstates from 1, where files count from 0."""
