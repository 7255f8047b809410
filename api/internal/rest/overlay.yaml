overlay: 1.0.0
info:
  title: Bodies that the server recognises by content
  version: "1"
actions:
  - description: Hand these to the handlers unread, whatever their Content-Type.
    target: $.components.requestBodies.WaveformBody.content["application/json"]
    remove: true
  - target: $.paths["/v1/arrays/{array}"].put.requestBody.content["application/json"]
    remove: true
