import os

from django.core.wsgi import get_wsgi_application

from noiselab.web.chunked import reading_chunks

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "noiselab.settings")
application = reading_chunks(get_wsgi_application())
