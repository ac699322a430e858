"""What a sheet's numbers are, known by how they follow from each other. No word is read here."""
