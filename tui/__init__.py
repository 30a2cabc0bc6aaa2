"""The Textual app, and the charts and sentences that it shares with the commands."""
