"""Tables with a row for each thing, such as an account or a trade, as traders keep them."""
