"""PDF documents. Import them where they are made: their libraries are slow to load."""
