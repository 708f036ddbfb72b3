"""Small concurrent programs, judged against every order in which their threads can run."""
