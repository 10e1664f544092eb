FROM python:3.12-slim
ENV PIP_NO_CACHE_DIR=1 PYTHONUNBUFFERED=1
COPY requirements.lock /src/
RUN pip install -r /src/requirements.lock
COPY . /src
RUN pip install --no-deps /src && useradd --create-home --uid 10001 dualtier
USER dualtier
WORKDIR /home/dualtier
EXPOSE 8000
CMD ["dualtier", "serve", "--host", "0.0.0.0", "--port", "8000"]
