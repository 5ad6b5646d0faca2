"""What a feed's files state: routes, calendar, trips, stops, stations and shapes."""
