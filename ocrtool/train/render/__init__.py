"""Drawing text in fonts, and imitating how it reaches us: printed and scanned."""
