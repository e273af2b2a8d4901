"""The equations, as pure functions on arrays. Units are N, mm and rad unless a name says otherwise."""
