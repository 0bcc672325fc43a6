version: v2
lint:
  use:
    - STANDARD
  except:
    # Enum values in events are written by people, as in "classification": "FVOCI".
    - ENUM_VALUE_PREFIX
  ignore_only:
    # Append and AppendStream share their messages on purpose.
    RPC_REQUEST_RESPONSE_UNIQUE: [accrete/v1/service.proto]
    RPC_REQUEST_STANDARD_NAME: [accrete/v1/service.proto]
    RPC_RESPONSE_STANDARD_NAME: [accrete/v1/service.proto]
