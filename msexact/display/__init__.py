"""How results show: long numbers, escaped labels, and tables."""
