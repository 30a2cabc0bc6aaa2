"""Results as a sentence, a chart and a table. No Textual here: the commands use these too."""
