"""The register of protocols: finding, listing and exporting them."""
