"""The XML file by which a lab reports its protocols to the accreditation service, Росаккредитация."""
