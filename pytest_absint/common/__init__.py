"""What the plugin and the analyzer both need. It lives here since the plugin's process must not
import `analyzer`: a user's project may have a module of that name."""
