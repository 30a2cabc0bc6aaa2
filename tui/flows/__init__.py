"""What each key does, from the question it asks to the message it leaves."""
