"""What a page is drawn from: the URL's view, the monitors on offer and the work under way."""
