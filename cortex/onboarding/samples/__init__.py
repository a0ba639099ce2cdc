"""The canon of Pedalwick, an invented bike-share operator. Every person, event and figure in it is made up."""
