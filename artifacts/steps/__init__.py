"""The pieces that actions are made of. Each expects its caller to have authorised the actor and locked the artifact."""
