"""What the instructor gets: tables of grades, pages of feedback and a report on the class."""
