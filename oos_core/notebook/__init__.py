"""Results as DataFrames, and as Jupyter shows them. pandas is imported only on use."""
