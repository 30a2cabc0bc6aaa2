"""Each analysis and each chart, declared once. Commands, forms, menus and references follow."""
