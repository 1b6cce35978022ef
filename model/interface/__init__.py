"""What every model offers, so that nothing above this asks which one it holds."""
