from django.core.handlers.wsgi import WSGIHandler

from cortex.runtime.startup import set_up

set_up()
application = WSGIHandler()
