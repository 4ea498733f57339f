"""The audit: can a published cost be true?"""
