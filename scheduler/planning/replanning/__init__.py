"""Planning again, once a roster has been published."""
