"""What each page looks like: one file per page, shared components and figures."""
