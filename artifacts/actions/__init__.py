"""Every write to the canon. An action authorises, locks, writes and records an event, in one transaction."""
