"""The test report of a series of cylinders, cubes or prisms, for the client."""
