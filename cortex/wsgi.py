from cortex.runtime.startup import set_up
from cortex.runtime.wire import Handler

set_up()
application = Handler()
