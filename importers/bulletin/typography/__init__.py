"""How the printer and the OCR write numbers, times, labels and quantities."""
