"""The search for rosters. It may use any approximation, so nothing here is a bound."""
