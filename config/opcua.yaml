# Serves state as variables, and each result as an event. It needs the extra `opcua`.
# docs/integrating.md has the nodes.
station: line-1
job: jobs/yoghurt.yaml
data_dir: ../data/line-1
camera: {kind: genicam, producer: vendor.cti, serial: SN0001, trigger: Line0}
modbus: {role: server} # Or any other wiring: OPC UA ejects nothing.

opcua:
  host: 127.0.0.1 # 0.0.0.0 lets other machines in.
  port: 4840
  # certificate: line-1.pem
  # private_key: line-1.key
  # methods: true # ChangeOver and Reset, for those in access.users.

# To make a certificate, with the address that clients use:
#   openssl req -x509 -newkey rsa:2048 -nodes -days 3650 -subj /CN=line-1 \
#     -keyout line-1.key -out line-1.pem \
#     -addext subjectAltName=URI:urn:plant:line-1,IP:192.168.1.20 -addext extendedKeyUsage=serverAuth \
#     -addext keyUsage=digitalSignature,nonRepudiation,keyEncipherment,dataEncipherment,keyCertSign
