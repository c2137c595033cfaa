"""A module for each route or group of routes, with its schemas and an ``add_routes``. app.py lists them."""
