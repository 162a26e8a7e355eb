"""The REST API. It calls the services and forms that the pages call; docs/api.md describes it."""
