"""How results are shown: the dashboard, its charts and the command line."""
