"""The figures of Konno et al. 2021, and the controls that go beyond them."""
