"""The formats in which agencies publish events and stations."""
