"""An exact simplex whose every answer comes with a verified proof. It knows nothing of absorbing sets."""
