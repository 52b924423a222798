# From the project's root: mvn package && docker build -f deploy/Dockerfile -t betastream .
FROM eclipse-temurin:17-jre AS unpacked
ADD target/betastream.tar.gz /opt/

FROM eclipse-temurin:17-jre
COPY --from=unpacked /opt/betastream /opt/betastream
RUN install -d -o 10001 -g 10001 /data
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8080
# Half of the container's memory is left for RocksDB, which is outside the heap.
ENV JAVA_OPTS=-XX:MaxRAMPercentage=50
ENTRYPOINT ["/opt/betastream/bin/betastream"]
CMD ["--help"]
