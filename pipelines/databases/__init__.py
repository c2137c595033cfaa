"""Degtyarev and Hicks's three public workbooks of push-out tests, turned into our table of tests."""
