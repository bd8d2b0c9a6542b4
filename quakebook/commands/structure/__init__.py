"""Study the Earth"""
