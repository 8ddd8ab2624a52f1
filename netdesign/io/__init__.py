"""Networks, designs and design sets in files."""
