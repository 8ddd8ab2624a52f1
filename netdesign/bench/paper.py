"""What the paper of Suzuki, Ishihata and Minato prints, to show beside our results."""

HARDWARE = "Core i7-3930K, 64 GB"
CELLS = ("HC7", "HC8", "EC2", "EC3", "BR7", "BR8", "HC7+EC2", "HC7+BR7")

# The ten nodes of highest degree, root first. Degrees tie and the paper does not list its hubs;
# these lists reproduce all 31 of its counts.
HUBS = {
    "norway": "N16 N19 N20 N24 N27 N22 N14 N17 N18 N23",
    "india35": "28 32 6 9 17 1 21 29 23 8",
    "germany50": "Braunschweig Berlin Erfurt Hannover Karlsruhe "
    "Kassel Koblenz Leipzig Schwerin Wuerzburg",
    "pioro40": "N8 N0 N3 N5 N9 N23 N24 N25 N29 N38",
}

# As printed: ten times too high in every row.
CANDIDATES = {"norway": "4.8e14", "india35": "4.8e23", "germany50": "8.1e23", "pioro40": "3.8e26"}

# For each cell, the count (cut off, not rounded) and the seconds. pioro40 HC8 ran out of memory.
RESULTS = {
    "norway": {
        "HC7": ("4.1e13", 0.046),
        "HC8": ("4.4e13", 0.086),
        "EC2": ("5.0e12", 0.032),
        "EC3": ("3.4e10", 0.038),
        "BR7": ("1.7e9", 0.048),
        "BR8": ("6.0e9", 0.084),
        "HC7+EC2": ("5.0e12", 0.138),
        "HC7+BR7": ("1.7e9", 0.126),
    },
    "india35": {
        "HC7": ("4.3e22", 5.676),
        "HC8": ("4.5e22", 52.043),
        "EC2": ("1.1e22", 42.005),
        "EC3": ("4.2e20", 56.468),
        "BR7": ("1.6e18", 76.534),
        "BR8": ("2.9e18", 254.981),
        "HC7+EC2": ("1.1e22", 125.531),
        "HC7+BR7": ("1.6e18", 532.941),
    },
    "germany50": {
        "HC7": ("2.9e22", 0.222),
        "HC8": ("3.9e22", 0.572),
        "EC2": ("6.9e21", 5.221),
        "EC3": ("2.7e19", 5.299),
        "BR7": ("9.2e12", 0.779),
        "BR8": ("1.3e14", 2.561),
        "HC7+EC2": ("4.8e21", 7.539),
        "HC7+BR7": ("7.8e12", 2.183),
    },
    "pioro40": {
        "HC7": ("3.1e24", 85.074),
        "EC2": ("2.1e24", 43.658),
        "EC3": ("2.8e21", 8.819),
        "BR7": ("1.4e21", 6.929),
        "BR8": ("5.9e21", 29.726),
        "HC7+EC2": ("5.9e23", 243.711),
        "HC7+BR7": ("5.4e20", 311.27),
    },
}
