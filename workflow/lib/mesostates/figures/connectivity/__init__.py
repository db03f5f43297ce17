"""The figures of Dede et al. 2022, and the controls that go beyond it."""
