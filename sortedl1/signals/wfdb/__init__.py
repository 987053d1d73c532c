"""WFDB records, wherever their files are: headers, samples and whole records.

The terms are WFDB's own. A frame holds the samples of all signals at one tick of the record's
clock, and a segment is one of the consecutive parts of a long record.
"""
