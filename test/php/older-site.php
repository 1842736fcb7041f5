<?php
// An older site, for PHP's built-in server. It answers with what it has been told.
session_start();
if ($_SERVER['REQUEST_URI'] === '/logout.php') session_destroy();
if (isset($_POST['note'])) $_SESSION['note'] = $_POST['note'];
if (isset($_GET['redirect'])) {
    $own = "http://{$_SERVER['SERVER_NAME']}:{$_SERVER['SERVER_PORT']}/saved.php?a=1";
    header('Location: ' . ($_GET['to'] ?? $own), true, (int) $_GET['redirect']);
    exit;
}
if (isset($_GET['header'])) header($_GET['header']);
setcookie('luminate_session', 'from PHP');
header('Content-Type: application/json');
echo json_encode([
    'id' => $_SERVER['HTTP_X_SUPPORTER_ID'] ?? null,
    'protocol' => $_SERVER['HTTP_X_FORWARDED_PROTO'] ?? null,
    'note' => $_SESSION['note'] ?? null,
    'cookies' => array_keys($_COOKIE),
    'form' => $_POST,
    'json' => json_decode(file_get_contents('php://input')),
    'upload' => isset($_FILES['file']) ? md5_file($_FILES['file']['tmp_name']) : null,
]);
