from kombu import Connection


def test_a_message_passes_though_a_killed_worker_left_an_empty_table_of_routes(tmp_path):
    (tmp_path / "ingest.exchange").touch()
    folders = dict.fromkeys(["data_folder_in", "data_folder_out", "control_folder"], str(tmp_path))
    with Connection(transport="apps.core.file_broker:Transport", transport_options=folders) as connection:
        queue = connection.SimpleQueue("ingest", no_ack=True)
        queue.put("look now")
        assert queue.get_nowait().payload == "look now"
