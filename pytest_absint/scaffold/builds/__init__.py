"""What a project's build compiles and links, from a database or a dry run of its tool."""
