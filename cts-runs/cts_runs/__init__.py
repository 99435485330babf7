"""Runs the Vulkan CTS on a driver, and reports and compares the results."""
