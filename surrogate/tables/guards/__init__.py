"""Checks that refuse or warn where an unread or ambiguous column could change the answer."""
